"""A day-ahead and a real-time market, with generators that sell and wholesalers that buy."""
