"""A new site's folder, as `init` and `import-scl` write it, and what they say of it."""
