spring:
  application:
    name: shop
  mvc:
    problemdetails:
      enabled: true

# Anyone who can reach the demo can break its backends and steer its guards.
server:
  address: 127.0.0.1

guarded:
  defaults:
    timeout: 1s
    circuit-breaker:
      window: 10
      minimum-calls: 5
      open-for: 5s
  guards:
    prices:
      stale:
        max-age: 10m
    recommendations:
      retry:
        max-attempts: 1
    payments:
      timeout: 2s
  web:
    degraded-header: true
    browser-errors:
      enabled: true
