"""The routes, a module to a subject. Each names its own fields, so that no class leaks out."""
