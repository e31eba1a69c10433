"""What templates need to draw emissions."""
