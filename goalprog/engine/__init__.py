"""Goal programming over any mixed-integer model. Nothing here knows of cadets."""
