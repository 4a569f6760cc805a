"""`puppi.read`: recognising, reading and checking files of events."""
