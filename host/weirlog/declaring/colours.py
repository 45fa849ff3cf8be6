"""Okabe and Ito's palette, which the colour-blind can tell apart. Vary shape or hatching too, for grey print."""

BLUE, ORANGE, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#8a9299"
