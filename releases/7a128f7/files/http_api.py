"""Prints, as JSON, the routes, parameters and fields that a server of its own describes."""

import http.client
import json
import subprocess

command = ["paintshop", "serve", "--port", "0", "--no-open"]
server = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
try:
    assert server.stdout
    connection = http.client.HTTPConnection(server.stdout.readline().split("/")[2])
    connection.request("GET", "/api/v1/openapi.json")
    described = json.load(connection.getresponse())
finally:
    server.kill()

routes = [
    f"{method} {path} {name}".strip()
    for path, methods in described["paths"].items()
    for method, route in methods.items()
    for name in ["", *(parameter["name"] for parameter in route.get("parameters", []))]
]
fields = [
    f"{name}.{field}"
    for name, schema in described["components"]["schemas"].items()
    for part in [schema, *schema.get("allOf", [])]
    for field in part.get("properties", {})
]
print(json.dumps({"routes": routes, "fields": fields}))
