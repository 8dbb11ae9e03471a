"""Networks, their tables and rules, evidence and errors."""
