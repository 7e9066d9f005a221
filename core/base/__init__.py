"""What every other package needs: language, formatting, files, errors and threads."""
