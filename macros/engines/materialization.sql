{#
    A table in one statement. dbt's own builds under another name, renames twice and drops, which takes longer than
    most of these models do. A model with any config that those steps serve is handed back to it.
#}
{% materialization creditmart_table, adapter='duckdb' %}
    {% set existing = load_cached_relation(this) %}
    {% if pre_hooks or post_hooks or (existing is not none and not existing.is_table) or config.get('contract').enforced
        or config.get('grants') or config.get('persist_docs') or config.get('indexes') or config.get('sql_header') %}
        {{ return(materialization_table_duckdb()) }}
    {% endif %}
    {% set relation = this.incorporate(type='table') %}
    {% call statement('main') %}
        create or replace table {{ relation }} as (
{{ compiled_code }}
        )
    {% endcall %}
    {% do adapter.commit() %}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}
