openapi: 3.0.3
info:
  title: Stock
  version: "1"
paths:
  /stock:
    post:
      operationId: reserve
      responses:
        "200":
          description: Reserved
