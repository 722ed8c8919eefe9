"""The local page of `goalprog serve`. It solves through the public interface alone."""
