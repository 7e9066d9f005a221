"""The capital at which the all-risky and the all-riskless company are equally safe."""
