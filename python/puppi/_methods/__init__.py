"""What weighs: configurations and models."""
