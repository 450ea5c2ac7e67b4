SESSION_CONFIGS = [{"name": "auction", "app_sequence": ["auction"], "num_demo_participants": 6}]
SESSION_CONFIG_DEFAULTS = {"real_world_currency_per_point": 1.0, "participation_fee": 0.0}
LANGUAGE_CODE = "en"
REAL_WORLD_CURRENCY_CODE = "USD"
USE_POINTS = True
ADMIN_USERNAME = "admin"
SECRET_KEY = "used on loopback by a benchmark"
