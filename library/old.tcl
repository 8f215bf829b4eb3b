# Older names.
