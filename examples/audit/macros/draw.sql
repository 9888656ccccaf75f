{# A number between 0 and 1 that depends on the key and the name alone, so every build generates the same data. #}
{% macro draw(key, name) -%}
((cast('0x' || substr(md5('{{ name }} ' || {{ key }}), 1, 8) as bigint) + 0.5e0) / 4294967296)
{%- endmacro %}
