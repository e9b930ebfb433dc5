"""Who may sign in, and in which role. The office, the API and the commands all come here."""
