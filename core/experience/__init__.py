"""What the company's files show: claims on next year's level, frequency, severity and development."""
