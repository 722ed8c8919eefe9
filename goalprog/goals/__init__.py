"""Goals as small frozen objects. Each one turns an instance into measures, and those into rows."""
