"""Running a site: backups, upgrades, logs and outages. It has no models, and so is no app."""
