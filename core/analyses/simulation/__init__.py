"""Monte Carlo of the company's capital: survival for every capital and horizon, and how ruin comes."""
