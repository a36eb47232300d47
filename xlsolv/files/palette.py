"""The colours and the font of every workbook that xlsolv writes."""

NAVY, TEAL, AMBER, RED, GREY = "#1F3A5F", "#2A8C82", "#E0A030", "#B5443C", "#8C96A3"
BLUE = "#6FA3D2"
INK, MUTED, RULE, PALE = "#1E2733", "#5F6B7A", "#D9DEE5", "#EEF2F7"
GOOD = {"font_color": "#1E6B45"}
WARNING = {"font_color": "#7A5200", "bg_color": "#FFE9B8"}
BAD = {"font_color": "#FFFFFF", "bg_color": RED, "bold": True}
FONT = "Calibri"
