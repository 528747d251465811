"""The figures, of a study in memory and of scce-plot. They need neither pandas nor libscce."""
