"""The block auction of Oh et al., Decision Support Systems 40 (2005) 449–460."""
