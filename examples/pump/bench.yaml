devices:
  pump:
    protocol: protocol.yaml
    line: 115200 8N1
    firmware: build/pump
