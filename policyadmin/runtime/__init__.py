"""How the product runs: settings, embedded servers, Celery, processes and backups."""
