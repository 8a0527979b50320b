"""An auction cleared again on other terms, set beside its own result. Nothing here writes."""
