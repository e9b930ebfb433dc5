"""The CPI, fund prices and declared rates: looking at them, and changing them."""
