{#
    An audited model's pools in order of risk, as grades. Gaps and overlaps are findings here, not faults: they are
    the other system's. With no pool table, the master scale serves.
#}
{% macro _audit_pools(model, master_scale) %}
    {% if model.pools is none %}
        {{ return(creditmart._read_master_scale(master_scale) if creditmart._is_building() else []) }}
    {% endif %}
    {% set place = 'The pool table ' ~ model.pools %}
    {% set rows = creditmart._read_agreed(model.pools, ['pool', 'pd_low', 'pd_high'], place) %}
    {% set names = rows | map(attribute='pool') | list %}
    {% set pools = [] %}
    {% for row in rows %}
        {% set cell = 'In the pool table ' ~ model.pools ~ ', the %s of pool ' ~ (row.pool | string).replace('%', '%%') %}
        {% set low = creditmart._cell_number(row.pd_low, cell % 'pd_low', '-inf') or 0 %}
        {% set high = creditmart._cell_number(row.pd_high, cell % 'pd_high', 'inf') %}
        {% set high = 1 if high is none else high %}
        {% for is_wrong, problem in [
            [row.pool is none, 'has a row with no pool'],
            [names.count(row.pool) > 1, 'has the pool ' ~ row.pool ~ ' twice'],
            [low > 1, 'starts the pool ' ~ row.pool ~ ' at ' ~ low ~ '. Write PDs as shares, not as percentages'],
            [high < low, 'ends the pool ' ~ row.pool ~ ' below its start'],
        ] if is_wrong %}
            {% do creditmart._refuse(place ~ ' ' ~ problem ~ '.') %}
        {% endfor %}
        {% do pools.append({'grade': row.pool, 'pd_low': [low, 0] | max, 'pd_high': [high, 1] | min}) %}
    {% endfor %}
    {% if creditmart._is_building() and not pools %}
        {% do creditmart._refuse(place ~ ' has no rows.') %}
    {% endif %}
    {{ return(pools | sort(attribute='pd_low,pd_high')) }}
{% endmacro %}


{# The pool of a PD. In an overlap it is the safer one, and in a gap there is none. #}
{% macro _pool_of(pd, pools) -%}
    case
        when {{ pd }} is null then {{ creditmart._as_text('null') }}
        {%- for pool in pools %}
        when {{ pd }} >= {{ creditmart._number(pool.pd_low) }}
            {%- if pool.pd_high < 1 or pools[loop.index:] | selectattr('pd_low', 'eq', 1) | list %}
            {{- ' ' }}and {{ pd }} < {{ creditmart._number(pool.pd_high) }}
            {%- endif %} then {{ creditmart.text(pool.grade) }}
        {%- endfor %}
    end
{%- endmacro %}


{# The rows of data_quality for the bounds of a pool table. #}
{% macro _pool_findings(model, pools) %}
    {% set found = {'overlapping pools': [], 'gap between pools': []} %}
    {% for pool in pools %}
        {% set reached = pools[:loop.index0] | map(attribute='pd_high') | max if not loop.first else 0 %}
        {% if pool.pd_low != reached %}
            {% do found['gap between pools' if pool.pd_low > reached else 'overlapping pools'].append(
                'pool ' ~ pool.grade ~ ' starts at ' ~ pool.pd_low ~ ' and not at ' ~ reached
            ) %}
        {% endif %}
        {% if loop.last and pools | map(attribute='pd_high') | max < 1 %}
            {% do found['gap between pools'].append('pool ' ~ pool.grade ~ ' ends at ' ~ pool.pd_high ~ ' and not at 1') %}
        {% endif %}
    {% endfor %}
    {% set rows = [] %}
    {% for name, examples in found.items() if pools %}
        {% do rows.append({
            'table_name': model.pools, 'check_name': name, 'subject': 'pd_low, pd_high', 'severity': 'medium',
            'row_count': pools | length, 'faults': examples | length, 'example': examples[0] if examples else none,
        }) %}
    {% endfor %}
    {{ return(rows) }}
{% endmacro %}
