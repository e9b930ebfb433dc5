"""The families of product, each behind `base.Contract`. They are listed in `registry`."""
