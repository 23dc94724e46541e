"""Results for people and other programs: plots, the HTML report and exports."""
