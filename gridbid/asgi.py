"""The ASGI application: pages over HTTP, live sessions over WebSockets."""

import warnings

import django

from experiments.web.handler import OneThreadHandler
from gridbid.environment import prepare_site

prepare_site()
django.setup(set_prefix=False)

# These import models, which needs Django to be set up first.
from channels.routing import ProtocolTypeRouter, URLRouter  # noqa: E402

from experiments.live.routing import websocket_urlpatterns, with_live_sessions  # noqa: E402

# WhiteNoise hands over ordinary files, which are small enough to be read whole.
warnings.filterwarnings("ignore", "StreamingHttpResponse must consume synchronous iterators")

application = with_live_sessions(
    ProtocolTypeRouter({"http": OneThreadHandler(), "websocket": URLRouter(websocket_urlpatterns)})
)
