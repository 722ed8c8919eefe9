# yaml-language-server: $schema=priorities.schema.json
# The tiered approach of the thesis's section 5.2. Pass 2 spreads the surplus in proportion.
extends: 2022.yaml
name: Tiered (synthetic class)
method: tiered
