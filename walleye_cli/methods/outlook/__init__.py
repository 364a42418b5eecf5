"""Next spring's adults, production and advice, for every lake, and where a survey would settle most."""
