from rigs.service.server import serve

if __name__ == "__main__":
    serve()
