"""The one kit for plots, and the page that holds them."""
