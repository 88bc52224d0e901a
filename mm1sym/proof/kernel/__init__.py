"""The normal form, and what is known in one case of a proof. docs/proofs.md gives the contract."""
