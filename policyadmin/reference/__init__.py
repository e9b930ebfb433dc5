"""Products, index publications, fund prices, declared rates and the business date, as events."""
