"""Goals as small frozen objects. Each one turns a cohort into measures, and those into rows."""
