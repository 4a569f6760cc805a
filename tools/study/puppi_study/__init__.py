"""The performance study and the tuner. `tools/study/run` builds what they need and starts them."""
