"""Maximum likelihood for the severity of claims."""
