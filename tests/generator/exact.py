"""Ruin within a finite time, by means that share nothing with the generator."""

import math

import numpy as np


def exponential_ruin(capital, claims, loading):
    """Before `claims` claims of mean 1 are expected: the classical integral, by the midpoint rule."""
    rate, angles = 1 / (1 + loading), (np.arange(100_000) + 0.5) * np.pi / 100_000
    time, root = claims / rate, math.sqrt(rate)
    growth = np.exp(2 * root * time * np.cos(angles) - (1 + rate) * time + capital * (root * np.cos(angles) - 1))
    phase = capital * root * np.sin(angles)
    later = rate * growth * (np.cos(phase) - np.cos(phase + 2 * angles)) / (1 + rate - 2 * root * np.cos(angles))
    return min(rate * math.exp((rate - 1) * capital), 1.0) - later.mean()
