"""The evaluator, the rules and the optimizers."""
