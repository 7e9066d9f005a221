"""What computes with the company. An analysis asks an engine, and draws no claims of its own."""
