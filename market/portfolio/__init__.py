"""Companies with portfolios: Trigo, Marques and Coelho, "Electricity Market (Virtual) Agents"."""
