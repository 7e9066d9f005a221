"""The distribution of a period's result, by Fourier transform on lattices that the engine chooses and checks."""
