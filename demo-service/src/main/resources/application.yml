spring:
  application:
    name: shop
  data:
    redis:
      repositories:
        enabled: false
  mvc:
    problemdetails:
      enabled: true

# Anyone who can reach the demo can break its backends and control its guards.
server:
  address: 127.0.0.1

shop:
  longest-overload: 1m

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
      timeout: 2s
      bulkhead:
        adaptive: true
        max-concurrent: 80
      retry:
        max-attempts: 1
    payments:
      timeout: 2s
  web:
    degraded-header: true
    browser-errors:
      enabled: true
  chaos:
    enabled: true

management:
  endpoints:
    web:
      exposure:
        include: health, metrics, circuitbreakers, guarded, guardedconsole
  endpoint:
    guarded:
      access: unrestricted
    health:
      show-details: always
  health:
    redis:
      enabled: false

---
# Replicas that share a Redis on this machine.
spring:
  config:
    activate:
      on-profile: fleet

guarded:
  fleet:
    enabled: true
  guards:
    payments:
      rate-limit:
        limit: 5
        period: 1m
        shared: true
