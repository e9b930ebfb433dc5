"""The PostgreSQL server and the broker that the product runs for itself, inside its home."""
