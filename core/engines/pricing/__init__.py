"""What reinsurance pays and costs."""
