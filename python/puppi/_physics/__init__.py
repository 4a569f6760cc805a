"""What analyses need around the weights: origins, missing energy, isolation and jets."""
