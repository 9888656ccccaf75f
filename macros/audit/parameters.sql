{# An audited model's parameter table as {intercept, terms}, with one term for each feature. #}
{% macro _audit_parameters(model, features) %}
    {% set place = 'The parameter table ' ~ model.parameters %}
    {% set rows = creditmart._read_agreed(model.parameters, [
        'feature', 'category', 'missing_value', 'floor', 'cap', 'mean', 'standard_deviation', 'coefficient',
    ], place) %}
    {% set columns = creditmart._columns(features) %}
    {% set intercepts, terms = [], [] %}
    {% for name, own in creditmart._group(rows, 'feature').items() %}
        {% if name is none %}
            {% do creditmart._refuse(place ~ ' has a row with no feature. Name a column of the portfolio, or intercept.') %}
        {% endif %}
        {% for row in own %}
            {% do creditmart._read_figures(row, 'In the parameter table ' ~ model.parameters ~ ', the ', ' of "' ~ name ~ '"') %}
        {% endfor %}
        {% if name | lower | trim in ['intercept', '(intercept)'] %}
            {% do intercepts.extend(own | map(attribute='coefficient')) %}
        {% else %}
            {% do creditmart._require_column(name, columns, place) %}
            {% if own | selectattr('category') | list %}
                {% do creditmart._check_labels_are_text(creditmart._named_table(model.parameters), 'category', columns[name], features) %}
            {% endif %}
            {% set make = creditmart._dummy_term if own | selectattr('category') | list else creditmart._numeric_term %}
            {% do terms.append(make(own, columns[name], place ~ ' has "' ~ name ~ '"')) %}
        {% endif %}
    {% endfor %}
    {% if creditmart._is_building() and (intercepts | length != 1 or not terms) %}
        {% do creditmart._refuse(
            place ~ ' needs one row whose feature is intercept, and at least one other. Give it a coefficient of 0 if there is none.'
        ) %}
    {% endif %}
    {{ return({'intercept': intercepts | sum, 'terms': terms}) }}
{% endmacro %}


{% macro _read_figures(row, before, after) %}
    {% for name in ['floor', 'cap', 'mean', 'standard_deviation', 'coefficient'] %}
        {% do row.update({name: creditmart._cell_number(row[name], before ~ name ~ after, {'floor': '-inf', 'cap': 'inf'}.get(name))}) %}
    {% endfor %}
    {% for is_wrong, name, problem in [
        [row.coefficient is none, 'coefficient', 'is empty'],
        [row.standard_deviation is not none and row.standard_deviation <= 0, 'standard_deviation', 'must be above 0, or empty'],
        [none not in [row.floor, row.cap] and row.floor > row.cap, 'floor', 'is above its cap'],
    ] if is_wrong %}
        {% do creditmart._refuse(before ~ name ~ after ~ ' ' ~ problem ~ '.') %}
    {% endfor %}
    {% do row.update({'mean': row.mean or 0, 'standard_deviation': row.standard_deviation or 1}) %}
{% endmacro %}


{# A missing value is replaced, then floored and capped, then standardised. With no rule for it, there is no PD. #}
{% macro _numeric_term(rows, column, place) %}
    {% if rows[1:] %}
        {% do creditmart._refuse(place ~ ' twice. Keep one row, or give each a category.') %}
    {% elif column.kind != 'number' and column.type != 'boolean' %}
        {% do creditmart._refuse(
            place ~ ' as a number, but its type is ' ~ column.type ~ '. Cast it in portfolio.sql, or give each row a category.'
        ) %}
    {% endif %}
    {% set row = rows[0] %}
    {% set given = 'cast(' ~ creditmart.column(column.name) ~ ' as double)' %}
    {% set stand_in = creditmart._cell_number(row.missing_value, place ~ ', whose missing_value') %}
    {% set value = given if stand_in is none else 'coalesce(' ~ given ~ ', ' ~ creditmart._number(stand_in) ~ ')' %}
    {% set held, states, outside = [], ['when ' ~ given ~ " is null then 'missing'"], [] %}
    {% for limit, sign, state in [[row.floor, '<', 'below the floor'], [row.cap, '>', 'above the cap']] if limit is not none %}
        {% set limit = creditmart._number(limit) %}
        {% do held.append('when ' ~ value ~ ' ' ~ sign ~ ' ' ~ limit ~ ' then ' ~ limit) %}
        {% do outside.append(given ~ ' ' ~ sign ~ ' ' ~ limit) %}
        {% do states.append('when ' ~ outside[-1] ~ " then '" ~ state ~ "'") %}
    {% endfor %}
    {% set limited = 'case ' ~ held | join(' ') ~ ' else ' ~ value ~ ' end' if held else value %}
    {% set coefficient, mean, spread = creditmart._numbers([row.coefficient, row.mean, row.standard_deviation]) %}
    {{ return({
        'column': column,
        'coefficient': row.coefficient,
        'categories': none,
        'log_odds': '(' ~ coefficient ~ ') * (' ~ limited ~ ' - (' ~ mean ~ ')) / ' ~ spread,
        'unlimited': '(' ~ coefficient ~ ') * (' ~ value ~ ' - (' ~ mean ~ ')) / ' ~ spread,
        'state': 'case ' ~ states | join(' ') ~ ' end',
        'is_outside': '(' ~ (outside | join(' or ') or 'false') ~ ')',
    }) }}
{% endmacro %}


{# A row for each category. missing_value is the category that a missing value takes. Any other has every dummy at 0. #}
{% macro _dummy_term(rows, column, place) %}
    {% set stand_ins = rows | map(attribute='missing_value') | select | unique(case_sensitive=true) | list %}
    {% set labels = rows | map(attribute='category') | list %}
    {% for is_wrong, problem in [
        [none in labels, 'both with and without a category. Make a second column for one of them in portfolio.sql, and rename a category null, which dbt reads as empty'],
        [stand_ins[1:], 'with several values of missing_value. Give the one category that a missing value takes'],
        [rows | map(attribute='floor') | reject('none') | list or rows | map(attribute='cap') | reject('none') | list,
         'with a category and a floor or cap. Leave those empty'],
    ] if is_wrong %}
        {% do creditmart._refuse(place ~ ' ' ~ problem ~ '.') %}
    {% endfor %}

    {% set value = creditmart._compared_value(column.name, column.kind != 'number') %}
    {% set stand_in = (creditmart._in_type_of(column, stand_ins) or stand_ins or [none])[0] %}
    {% set base = namespace(all=0, missing=0) %}
    {% set categories, steps, states = [], [], [] %}
    {% for row in rows %}
        {# A dummy for missing values alone may have a word as its category, whatever the column's type. #}
        {% set typed = creditmart._in_type_of(column, [row.category], none if row.category in stand_ins else place ~ ', which') %}
        {% if typed and typed[0] in categories %}
            {% do creditmart._refuse(place ~ ' with the category "' ~ row.category ~ '" twice. Keep one.') %}
        {% endif %}
        {% set step = row.coefficient / row.standard_deviation %}
        {% set base.all = base.all - step * row.mean %}
        {% set base.missing = base.missing + (step if (typed or [row.category])[0] == stand_in else 0) %}
        {% for category in typed %}
            {% set test = 'when ' ~ value ~ ' = ' ~ (creditmart.text(category) if category is string else creditmart._number(category)) %}
            {% do categories.append(category) %}
            {% do steps.append(test ~ ' then ' ~ creditmart._number(step)) %}
            {% do states.append(test ~ ' then ' ~ creditmart.text('the category ' ~ row.category)) %}
        {% endfor %}
    {% endfor %}
    {% set if_missing = 'case when ' ~ value ~ ' is null then ' %}
    {{ return({
        'column': column,
        'coefficient': none,
        'categories': categories,
        'stand_in': stand_in,
        'log_odds': '(' ~ creditmart._number(base.all) ~ ' + ' ~ if_missing ~ (creditmart._number(base.missing) if stand_ins else 'null')
            ~ ' ' ~ steps | join(' ') ~ ' else 0e0 end)',
        'state': if_missing ~ "'missing' " ~ states | join(' ') ~ " else 'a category with no dummy' end",
        'is_outside': 'false',
    }) }}
{% endmacro %}


{# The rows of data_quality for dummies that no row has, which is how a misspelt or recoded category shows. #}
{% macro _dummy_findings(model, features) %}
    {% set rows = [] %}
    {% for term in creditmart._audit_parameters(model, features).terms if term.categories %}
        {% set value = creditmart._compared_value(term.column.name, term.column.kind != 'number') %}
        {% set literals = (creditmart._numbers if term.column.kind == 'number' else creditmart._texts)(term.categories) %}
        {% set seen = creditmart._in_type_of(term.column, creditmart._read(
            'select distinct ' ~ creditmart._as_text(value) ~ ' as seen from ' ~ features
            ~ ' where ' ~ value ~ ' in (' ~ literals | join(', ') ~ ')'
        ) | map(attribute='seen')) %}
        {% set unused = term.categories | reject('in', seen + [term.stand_in]) | list %}
        {% do rows.append({
            'table_name': model.parameters, 'check_name': 'unused dummies', 'subject': term.column.name, 'severity': 'medium',
            'row_count': term.categories | length, 'faults': unused | length,
            'example': creditmart._group_label(unused[:1]) if unused else none,
        }) %}
    {% endfor %}
    {{ return(rows) }}
{% endmacro %}
