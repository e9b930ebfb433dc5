"""Policy administration for US cash-value life insurance, on an append-only ledger."""
