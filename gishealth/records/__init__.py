"""Users' files in, typed tables out: the register, the readings and the settings."""
