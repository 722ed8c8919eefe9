"""People, places, and the pairs of them about which something is known."""
