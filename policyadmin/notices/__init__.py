"""Notices to policyholders: made from the ledger, frozen, rendered once, and then delivered.

`making`, `rendering`, `filing` and `mailing` are the steps, and `sending` tells a policy that its
warning went; `archive` is what pages and the API call. `occasions` and `letters` decide what there
is to say, and touch no database; `frozen` is the form in which it is stored.
"""
