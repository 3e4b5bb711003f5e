"""An OpenID Connect provider on this machine, which signs in whoever its `claims` describe."""

import base64
import hashlib
import json
import threading
import time
import uuid
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

CLIENT, SECRET = "fmea", "the client's secret"


class _Handler(BaseHTTPRequestHandler):
    def answer(self, status, body=None, **headers):
        self.send_response(status)
        for name, value in {"Content-Type": "application/json", **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def do_GET(self):
        provider, asked = self.server, urlsplit(self.path)
        if asked.path == "/authorization":
            provider.codes[code := uuid.uuid4().hex] = query = dict(parse_qsl(asked.query))
            self.answer(302, Location=f"{query['redirect_uri']}?{urlencode({'code': code, 'state': query['state']})}")
        elif asked.path == "/userinfo":
            self.answer(200, provider.claims)
        else:
            ends = {f"{name}_endpoint": f"{provider.url}/{name}" for name in ("authorization", "token", "userinfo")}
            self.answer(200, {"issuer": provider.url, "jwks_uri": f"{provider.url}/keys", **ends})

    def do_POST(self):
        provider, form = self.server, dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        proof = base64.urlsafe_b64encode(hashlib.sha256(form["code_verifier"].encode()).digest()).rstrip(b"=").decode()
        if (form["client_secret"], proof) != (SECRET, provider.codes.pop(form["code"], {}).get("code_challenge")):
            return self.answer(400, {"error": "invalid_grant"})
        claims = {"iss": provider.url, "aud": CLIENT, "exp": time.time() + 60, **provider.claims}
        return self.answer(200, {"access_token": "any", "id_token": jwt.encode(claims, provider.key, "RS256")})

    def log_message(self, *_said):
        pass


@contextmanager
def running_provider():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as provider:
        provider.url, provider.codes = f"http://127.0.0.1:{provider.server_port}", {}
        provider.key = rsa.generate_private_key(65537, 2048)
        threading.Thread(target=provider.serve_forever, daemon=True).start()
        yield provider
        provider.shutdown()
