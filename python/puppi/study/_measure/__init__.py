"""The one table of methods, and the one way in which each is measured and scored."""
