"""Set-up, test and installer commands. None of this ships."""
