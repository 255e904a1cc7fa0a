import socket

from streamlit.web.server.starlette import starlette_server

from solver.cli import launcher


def test_the_servers_connections_send_without_delay(monkeypatch):
    monkeypatch.setattr(starlette_server, "_bind_socket", starlette_server._bind_socket)  # to be put back
    launcher._send_without_delay()
    with starlette_server._bind_socket("127.0.0.1", 0, 1) as listener, socket.create_connection(listener.getsockname()):
        listener.setblocking(True)
        with listener.accept()[0] as connection:
            assert connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
