"""The distribution of an aggregate loss, by Fourier transform on lattices that the engine chooses and checks."""
