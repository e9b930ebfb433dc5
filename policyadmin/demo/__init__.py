"""An invented company to look round: its figures, its owners, and what they have done."""
