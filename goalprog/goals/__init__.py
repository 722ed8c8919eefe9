"""Goals as immutable objects. Each turns an instance into measures, which give model rows."""
