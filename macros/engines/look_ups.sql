{# Look-ups in a list. The portable__ forms are for `export sql`, whose query must run on any engine. #}

{#
    The one of `results` that stands where the value does in `keys`, else NULL. All are SQL.
    It is none where a CASE would do as well, and the caller then writes that.
#}
{% macro _look_up(value, keys, results) %}
    {{ return(adapter.dispatch('look_up', 'creditmart')(value, keys, results)) }}
{% endmacro %}

{# DuckDB searches once for each entry of a column's dictionary. With no dictionary, each row would walk a long list. #}
{% macro default__look_up(value, keys, results) %}
    {{ return(none if keys | length > 100 else creditmart._nth('list_position([' ~ keys | join(', ') ~ '], ' ~ value ~ ')', results)) }}
{% endmacro %}

{% macro portable__look_up(value, keys, results) %}
    {{ return(none) }}
{% endmacro %}


{# The one of `results` at this place, from 1. #}
{% macro _nth(place, results) %}
    {{ return(adapter.dispatch('nth', 'creditmart')(place, results)) }}
{% endmacro %}

{% macro default__nth(place, results) -%}
    list_extract([{{ results | join(', ') }}], {{ place }})
{%- endmacro %}

{% macro portable__nth(place, results) -%}
    case {{ place }}{% for result in results %} when {{ loop.index }} then {{ result }}{% endfor %} end
{%- endmacro %}
