"""Questions about results: comparing them, explaining them, and exploring around them."""
