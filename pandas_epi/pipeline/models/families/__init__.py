"""The kinds of model, and the abilities that several of them share."""
